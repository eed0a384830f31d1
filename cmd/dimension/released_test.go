package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"maps"
	"math"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/dimension/dimension/internal/check"
)

// Each folder of testdata/released holds what one release had: its examples with their results, its schema, its
// commands and its exported names. All of that must still be there, and anything may be added.
func forEachRelease(t *testing.T, test func(t *testing.T, folder string)) {
	folders := check.Must(filepath.Glob("testdata/released/*"))
	if len(folders) == 0 {
		t.Fatal("there is no release to compare with")
	}
	for _, folder := range folders {
		t.Run(filepath.Base(folder), func(t *testing.T) { test(t, check.Must(filepath.Abs(folder))) })
	}
}

func printed(t *testing.T, folder string, args ...string) []byte {
	command := exec.Command("dimension", args...)
	command.Dir, command.Stderr = folder, t.Output()
	out, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %v", args, err)
	}
	return out
}

// leaves maps a place, such as results/0/plan/capacity, to the text of its value.
type leaves map[string]string

func (f leaves) addJSON(place string, value json.RawMessage) {
	switch value[0] {
	case '{':
		var members map[string]json.RawMessage
		check.Must(0, json.Unmarshal(value, &members))
		for name, member := range members {
			f.addJSON(path.Join(place, name), member)
		}
	case '[':
		var items []json.RawMessage
		check.Must(0, json.Unmarshal(value, &items))
		for i, item := range items {
			f.addJSON(path.Join(place, strconv.Itoa(i)), item)
		}
	default:
		f[place] = string(value)
	}
}

func jsonLeaves(text []byte) leaves {
	f := leaves{}
	f.addJSON("", text)
	return f
}

func csvLeaves(text []byte) leaves {
	rows := check.Must(csv.NewReader(bytes.NewReader(bytes.TrimPrefix(text, []byte("\ufeff")))).ReadAll())
	f := leaves{"rows": strconv.Itoa(len(rows))}
	for i, row := range rows[1:] {
		for j, cell := range row {
			f[path.Join(strconv.Itoa(i), rows[0][j])] = cell
		}
	}
	return f
}

// isProse is true of the fields that are written for people. They must stay, and their words may change.
func isProse(place string) bool {
	return slices.ContainsFunc(strings.Split(place, "/"), func(name string) bool {
		return slices.Contains([]string{"reason", "notes", "warnings", "facts"}, name)
	})
}

func sameValue(got, want string) bool {
	x, errX := strconv.ParseFloat(got, 64)
	y, errY := strconv.ParseFloat(want, 64)
	if errX != nil || errY != nil {
		return got == want
	}
	return math.Abs(x-y) <= 1e-6*math.Abs(y)+1e-9
}

func TestReleasedColumnsKeepTheirPositions(t *testing.T) {
	header := func(text []byte) []string { return check.Must(csv.NewReader(bytes.NewReader(text)).Read()) }
	forEachRelease(t, func(t *testing.T, folder string) {
		if filepath.Base(folder) == "3ee71a8" {
			return // of this release alone, only the names of the columns hold
		}
		for _, golden := range check.Must(filepath.Glob(folder + "/*.golden.csv")) {
			name := strings.TrimSuffix(filepath.Base(golden), ".golden.csv")
			want, got := header(check.Must(os.ReadFile(golden))), header(printed(t, folder, "run", name+".toml", "--format", "csv"))
			if len(got) < len(want) || !slices.Equal(got[:len(want)], want) {
				t.Errorf("%s has the columns\n%v\nwhich do not start with\n%v", name, got, want)
			}
		}
	})
}

func TestReleasedScenariosKeepTheirResults(t *testing.T) {
	readers := map[string]func([]byte) leaves{"json": jsonLeaves, "csv": csvLeaves}
	forEachRelease(t, func(t *testing.T, folder string) {
		for _, golden := range check.Must(filepath.Glob(folder + "/*.golden.*")) {
			t.Run(filepath.Base(golden), func(t *testing.T) {
				t.Parallel()
				name, format, _ := strings.Cut(filepath.Base(golden), ".golden.")
				want := readers[format](check.Must(os.ReadFile(golden)))
				got := readers[format](printed(t, folder, "run", name+".toml", "--format", format))
				for _, place := range slices.Sorted(maps.Keys(want)) {
					value, found := got[place]
					switch {
					case !found:
						t.Errorf("%s is gone", place)
					case !isProse(place) && !sameValue(value, want[place]):
						t.Errorf("%s is %s, and was %s", place, value, want[place])
					}
				}
			})
		}
	})
}

// schemaKeys lists the keys that a schema declares, each with those that it stands under.
func schemaKeys(schema []byte) map[string]bool {
	keys := map[string]bool{}
	for place := range jsonLeaves(schema) {
		key, parts := "", strings.Split(place, "/")
		for i := 1; i < len(parts); i++ {
			if parts[i-1] == "properties" || parts[i-1] == "definitions" {
				key = path.Join(key, parts[i])
				keys[key] = true
			}
		}
	}
	return keys
}

func TestReleasedKeysStay(t *testing.T) {
	now := schemaKeys(printed(t, ".", "schema"))
	forEachRelease(t, func(t *testing.T, folder string) {
		released := schemaKeys(check.Must(os.ReadFile(folder + "/schema.json")))
		if !released["link/target/blocking"] {
			t.Error("the release's schema was not understood")
		}
		for key := range released {
			if !now[key] {
				t.Errorf("the key %s is gone", key)
			}
		}
	})
}

func TestReleasedCommandsAndFlagsStay(t *testing.T) {
	forEachRelease(t, func(t *testing.T, folder string) {
		for line := range strings.Lines(string(check.Must(os.ReadFile(folder + "/commands.txt")))) {
			words := strings.Fields(line)
			command, _, err := rootCommand().Find(words[:1])
			if err != nil {
				t.Errorf("the command %s is gone", words[0])
				continue
			}
			for _, flag := range words[1:] {
				name, long := strings.CutPrefix(flag, "--")
				if long && command.Flags().Lookup(name) == nil || !long && command.Flags().ShorthandLookup(flag[1:]) == nil {
					t.Errorf("%s has lost %s", words[0], flag)
				}
			}
		}
	})
}

func TestReleasedNamesStay(t *testing.T) {
	forEachRelease(t, func(t *testing.T, folder string) {
		// apidiff exits 0 whatever it finds.
		changes := goTool(t, "../..", "tool", "apidiff", "-m", "-incompatible", folder+"/names.export", path.Clean(module))
		for change := range strings.Lines(changes) {
			if !growsWithMetrics(change) {
				t.Errorf("programs that use the release would break: %s", change)
			}
		}
	})
}

// growsWithMetrics is true of the two changes that a new metric makes: guarantees.Targets gets longer, and
// guarantees.All larger. A program that names its metrics notices neither.
func growsWithMetrics(change string) bool {
	return strings.HasPrefix(change, "- ./guarantees.Targets: changed from [") ||
		strings.HasPrefix(change, "- ./guarantees.All: value changed from ")
}
