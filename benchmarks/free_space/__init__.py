"""Goals and paths without obstacles, on faulty bases and through localisers."""
