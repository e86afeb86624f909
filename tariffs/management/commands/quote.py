from tariffs.management.commands import price
from tariffs.rating.book import PriceBook
from tariffs.rating.connection_fees.quoting import quote_case
from tariffs.rating.lines import Rating


class Command(price.Command):
    help = "Quotes a JSON list of service connections from the bundled price lists. Needs no database."

    def work_out(self, book: PriceBook, case: object) -> Rating:
        return quote_case(book, case)
