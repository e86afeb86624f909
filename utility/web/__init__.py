"""What every page is built from: lists, forms, charts, and the slots that apps fill."""
