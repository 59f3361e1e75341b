"""Helps to write a proposal: starter files, and the check of a finished one."""
