"""A company's figures: reading its files and statements, and changing its inputs."""
