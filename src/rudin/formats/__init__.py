"""Files and texts. A format that is both read and written has one module here."""
