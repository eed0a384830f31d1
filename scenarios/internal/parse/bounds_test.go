package parse

import (
	"strings"
	"testing"
)

func TestBoundsSkipStringsAndComments(t *testing.T) {
	deep := strings.Repeat("[.", 40)
	text := `a = "\"` + deep + `" # ` + deep + "\nb = '''" + deep + "\n" + deep + "''''\n"
	if _, cause := checkBounds(text); cause != "" {
		t.Error(cause)
	}
}
