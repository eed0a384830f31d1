package check

import (
	"os"
	"os/exec"
	"testing"
)

// Tool returns the path of an outside program that a test needs. Where it is absent the test is skipped, or fails if
// the environment variable DIMENSION_NEED_TOOLS is set.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err == nil {
		return path
	}
	if os.Getenv("DIMENSION_NEED_TOOLS") != "" {
		t.Fatalf("%s is not installed, and DIMENSION_NEED_TOOLS is set: %v", name, err)
	}
	t.Skipf("%s is not installed; install it to run this test", name)
	return ""
}
