"""The people who work in Rafveita, and what each role may do."""
