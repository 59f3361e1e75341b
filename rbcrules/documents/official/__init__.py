"""The NAIC's own wording, from a user's copy: printed in place of ours, and never in the rules."""
