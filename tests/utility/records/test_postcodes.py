import pytest
from django.core.exceptions import ValidationError

from utility.records.fields import validate_postcode


@pytest.mark.parametrize("postcode", ["550", "IS-550", "2100", "114 55", "SW1A 1AA", "10001-1234"])
def test_postcodes_at_home_and_abroad_pass(postcode):
    assert validate_postcode(postcode) is None


@pytest.mark.parametrize("typed", ["about 550", "ABOUT 550", "um 550", "550 Vik", "55", "550-", "ABC"])
def test_words_are_no_postcode(typed):
    with pytest.raises(ValidationError):
        validate_postcode(typed)
