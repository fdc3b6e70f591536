"""Records of failures, and the estimates that follow from them. Each kind offers its parts as sources."""
