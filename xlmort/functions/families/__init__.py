"""The worksheet functions, one module a family. Every module here is found and registered."""
