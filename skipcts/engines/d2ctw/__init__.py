"""The engine that codes blocks with D2-CTW."""
