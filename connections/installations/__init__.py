"""Installations (veitur): who pays for each, and on what terms."""
