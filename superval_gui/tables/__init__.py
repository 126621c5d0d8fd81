"""Tables by age: the library, importers, improvement surfaces and legislation figures."""
