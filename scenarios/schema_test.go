package scenarios

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/BurntSushi/toml"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/dimension/dimension/internal/check"
	"github.com/dimension/dimension/planner"
)

func validate(scenario string) error {
	var tree map[string]any
	check.Must(toml.Decode(scenario, &tree))
	compiler := jsonschema.NewCompiler()
	check.Must(0, compiler.AddResource("schema.json", check.Must(jsonschema.UnmarshalJSON(bytes.NewReader(Schema())))))
	return compiler.MustCompile("schema.json").Validate(check.Must(jsonschema.UnmarshalJSON(bytes.NewReader(check.Must(json.Marshal(tree))))))
}

func TestSchemaTakesTheExamplesAndRefusesSlips(t *testing.T) {
	for _, example := range Examples() {
		if err := validate(string(check.Must(embedded.ReadFile("examples/" + example.Files[0])))); err != nil {
			t.Errorf("%s: %v", example.Name, err)
		}
	}
	for _, slip := range []string{`trafic = "1M"`, "traffic = 60", `traffic = "60"`, `radius = "1 km"`, `solve = "radius"`, "max_flows = 0", `class.x.wieght = 1`, `sweep.traffic.step = 3`} {
		if validate("[link.a]\n"+slip) == nil {
			t.Errorf("the schema takes %s", slip)
		}
	}
}

func TestPublishedSchemaIsCurrent(t *testing.T) {
	if published := check.Must(os.ReadFile("../docs/scenario.schema.json")); !bytes.Equal(bytes.ReplaceAll(published, []byte("\r"), nil), Schema()) {
		t.Error("run: go run ./cmd/dimension schema > docs/scenario.schema.json")
	}
}

func TestReferenceNamesEveryKey(t *testing.T) {
	var reference string
	for _, page := range check.Must(filepath.Glob("../docs/*.md")) {
		reference += string(check.Must(os.ReadFile(page)))
	}
	for _, kind := range []planner.Kind{planner.Link, planner.Cell} {
		for _, name := range KeyNames(kind) {
			if last := name[strings.LastIndex(name, ".")+1:]; !strings.Contains(reference, last+"`") {
				t.Errorf("no page under docs/ names %s", name)
			}
		}
	}
}
