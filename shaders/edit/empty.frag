// Stands in for a missing pixel shader where a draw needs an edit to one.
#version 450

void main() {}
