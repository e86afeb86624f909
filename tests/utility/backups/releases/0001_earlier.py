"""A table of an earlier release, with every kind of column."""

from django.db import migrations, models


class Migration(migrations.Migration):
    operations = [
        migrations.CreateModel(
            "Sample",
            [
                ("id", models.BigAutoField(primary_key=True)),
                ("old_name", models.TextField()),
                ("blob", models.BinaryField(null=True)),
                ("flag", models.BooleanField(null=True)),
                ("day", models.DateField(null=True)),
                ("moment", models.DateTimeField(null=True)),
                ("hour", models.TimeField(null=True)),
                ("span", models.DurationField(null=True)),
                ("figure", models.DecimalField(max_digits=15, decimal_places=3, null=True)),
                ("share", models.FloatField(null=True)),
                ("data", models.JSONField(null=True)),
                ("token", models.UUIDField(null=True)),
            ],
        ),
        migrations.RunSQL("INSERT INTO utility_sample (old_name) VALUES ('seed')", migrations.RunSQL.noop),
    ]
