"""The SQL side: tables, migrations, and the one function that writes results."""
