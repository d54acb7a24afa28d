"""Congruence class models: their plan, their sources of classes, and their two samplers."""
