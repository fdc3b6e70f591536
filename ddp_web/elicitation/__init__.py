"""Panels of experts: questions, Delphi rounds, pooling and adoption."""
