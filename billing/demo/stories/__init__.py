"""Each module here holds one `Story`. A feature shows itself in the demo by adding a module."""
