"""What a later release does to it."""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [("utility", "0001_earlier")]
    operations = [
        migrations.RenameField("Sample", "old_name", "name"),
        migrations.RunSQL("UPDATE utility_sample SET name = name || '!'", migrations.RunSQL.noop),
    ]
