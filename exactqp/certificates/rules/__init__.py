"""The steps of a proof, each with the test that makes it sound."""
