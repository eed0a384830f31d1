// Package benchmarks times whole jobs. peers/compare.py times the command against other tools.
package benchmarks
