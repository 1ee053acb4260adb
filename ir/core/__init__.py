"""What a traced program is: graphs of operations on cells, their meaning and their rewrites."""
