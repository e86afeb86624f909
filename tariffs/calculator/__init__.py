"""What a period costs on any tariff, with the working of each line."""
