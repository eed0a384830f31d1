package scenarios

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/dimension/dimension/scenarios/internal/fault"
)

//go:generate go run ./internal/synthetic examples

//go:embed examples
var embedded embed.FS

// ExampleFiles holds the examples and their data. Give it to Load in Options.FS.
func ExampleFiles() fs.FS {
	files, _ := fs.Sub(embedded, "examples") // the name is valid
	return files
}

// An Example is a commented scenario that is built in.
type Example struct {
	Name    string
	Summary string
	Files   []string // the scenario, then its data
}

// Examples lists the built-in scenarios by name.
func Examples() (examples []Example) {
	files := ExampleFiles()
	all, _ := fs.Glob(files, "*") // the pattern is valid
	for _, file := range all {
		name, isScenario := strings.CutSuffix(file, ".toml")
		if !isScenario {
			continue
		}
		text, _ := fs.ReadFile(files, file) // it was just listed
		firstLine, _, _ := strings.Cut(string(text), "\n")
		e := Example{name, strings.TrimSpace(strings.TrimPrefix(firstLine, "#")), []string{file}}
		for _, data := range all {
			if strings.Contains(string(text), `"`+data+`"`) {
				e.Files = append(e.Files, data)
			}
		}
		examples = append(examples, e)
	}
	return examples
}

// ExampleNamed looks an example up.
func ExampleNamed(name string) (Example, error) {
	examples := Examples()
	var names []string
	for _, e := range examples {
		names = append(names, e.Name)
	}
	if i := slices.Index(names, strings.TrimSuffix(name, ".toml")); i >= 0 {
		return examples[i], nil
	}
	return Example{}, fmt.Errorf("there is no example %q; %s", name, fault.Suggest(name, names))
}
