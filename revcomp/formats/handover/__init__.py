"""Circuits as objects of Qiskit and PyZX, and Qiskit's `.qpy` file."""
