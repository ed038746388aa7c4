"""From a storm's track to a ranked list of what to inspect. docs/storms.md gives the rules."""
