"""Generates pages whose truth is exact: the sample, test fixtures and training pages."""
