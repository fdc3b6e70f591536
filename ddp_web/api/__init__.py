"""What every route shares: JSON, errors, request bodies and the OpenAPI description."""
