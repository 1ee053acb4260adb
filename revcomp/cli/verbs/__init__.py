"""One file a verb. A verb imports the library only once it runs."""
