"""The German noun chunker of Schmid and Schulte im Walde (2000), with a grammar of our own."""
