"""The expression language of `derive` and `total`: one parser, and an interpreter for each."""
