"""Reads what R saved, as data alone: functions and environments are passed over."""
