layout(binding = 0) COUNTS_ACCESS buffer Counts { uint dispatches, vertices; };
