"""The site: settings, commands, pages and reports."""
