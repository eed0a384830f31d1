//go:build !unix

package benchmarks

import "testing"

func reportCPU(*testing.B) func() { return func() {} }
