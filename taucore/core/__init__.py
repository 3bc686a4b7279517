"""The two abstractions: a Hierarchy says what an index means, and a Solution supplies resolvents."""
