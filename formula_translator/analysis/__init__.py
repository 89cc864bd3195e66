"""What the compiler works out about a formula: derivatives, distances, growth and extent."""
