"""The commands, one to a module. None imports anything heavy until it runs."""
