package inspect

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"unicode"

	"github.com/BurntSushi/toml"

	"github.com/dimension/dimension/internal/check"
)

// FuzzDraft checks that whatever a file holds, its report is TOML in which the file's own text sets no key, and that
// it stays TOML when any one line on offer is taken.
func FuzzDraft(f *testing.F) {
	for _, path := range check.Must(filepath.Glob("../series/formats/testdata/*.*")) {
		f.Add(check.Must(os.ReadFile(path)))
	}
	f.Add([]byte("time,\"a\"\"\nx = 1\",b\\\x1b[0m\n2026-05-18 00:00,1,2\n2026-05-18 00:05,3,4\n"))
	f.Add([]byte("Port,Speed,In \x7f,Out \xff\ne0,1G,1,2\ne1,1G,x,4\n"))
	path := filepath.Join(f.TempDir(), "export")
	offered := regexp.MustCompile(`(?m)^# ([a-z_.]+ = )`)
	f.Fuzz(func(t *testing.T, content []byte) {
		check.Must(0, os.WriteFile(path, content, 0o600))
		report, err := Files(t.Context(), []string{path}, Options{})
		if err != nil {
			return
		}
		text := report.String()
		if strings.ContainsFunc(text, func(r rune) bool { return unicode.IsControl(r) && r != '\n' }) {
			t.Errorf("it holds a control character: %q", text)
		}
		drafts := []string{text}
		for _, at := range offered.FindAllStringSubmatchIndex(text, -1) {
			drafts = append(drafts, text[:at[0]]+text[at[2]:])
		}
		for _, draft := range drafts {
			var scenario struct {
				Link, Cell map[string]any
				Defaults   struct{ Link, Cell map[string]any }
			}
			meta, err := toml.Decode(draft, &scenario)
			if err != nil || len(scenario.Link)+len(scenario.Cell) == 0 || meta.IsDefined("x") {
				t.Fatalf("%v in\n%s", err, draft)
			}
		}
	})
}
