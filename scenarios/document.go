package scenarios

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/dimension/dimension/internal/phrase"
)

// A document is parsed TOML.
type document struct {
	file string
	meta toml.MetaData
	root toml.Primitive
	rank map[string]int // of each key and table, in the order written
}

// tidyText mends what editors and web pages leave in a file.
var tidyText = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u00a0", " ", "\ufeff", "", "\u200b", "", "\x1a", "")

var keyLine = regexp.MustCompile(`^\s*([\w."' -]+?)\s*[=:]\s*(.*)$`)

var bareHeading = regexp.MustCompile(`^\s*\[(link|cell)\.([^\]"']+)\]`)

// parse flattens TOML into settings. A line that is wrong in itself is reported and left out, so that one run finds the
// other faults too; damaged then says so.
func (l *loader) parse(file, text string) (settings []setting, damaged bool) {
	lineAt := func(line int) place { return place{file: file, line: func() int { return line }} }
	text = strings.TrimRight(tidyText.Replace(text), "\x00")
	mostMended := min(20, maxScenarioBytes/8/(len(text)+1))
	for mended := 0; ; mended++ {
		if line, cause := checkBounds(text); cause != "" {
			l.faults.add(lineAt(line), "", cause+", which is the limit", "check that this is a scenario, and keep long lists of links in a table")
			return nil, true
		}
		d := &document{file: file}
		var err error
		if d.meta, err = toml.Decode(text, &d.root); err == nil {
			return d.settings(), mended > 0
		}
		syntax, _ := errors.AsType[toml.ParseError](err)
		lines := strings.Split(text, "\n")
		line := min(max(syntax.Position.Line, 1), len(lines))
		if end := syntax.Position.Start; end >= 0 && end < len(text) && text[end] == '\n' { // the library counts the line end as the next line
			line = 1 + strings.Count(text[:end], "\n")
		}
		key, cause, fix := diagnose(lines[line-1], cmp.Or(syntax.Message, err.Error()))
		l.faults.add(lineAt(line), key, cause, fix)
		if key == "" || mended >= mostMended || strings.Count(lines[line-1], "[") != strings.Count(lines[line-1], "]") {
			return nil, true
		}
		lines[line-1] = ""
		text = strings.Join(lines, "\n")
	}
}

// diagnose puts the usual slips in plain words.
func diagnose(line, message string) (key, cause, fix string) {
	written, heading := "", bareHeading.FindStringSubmatch(line)
	if match := keyLine.FindStringSubmatch(line); match != nil {
		key = match[1]
		written, _, _ = strings.Cut(match[2], "#")
		written = strings.TrimSpace(written)
	}
	switch {
	case strings.ContainsAny(line, "“”„‘’"):
		return key, "it has curly quotes, as word processors write them", `use straight ones (")`
	case strings.Contains(message, "already"):
		return key, "it is given twice", "keep one"
	case heading != nil:
		return "", "a name with signs or spaces needs quotes", fmt.Sprintf("write [%s.%q]", heading[1], heading[2])
	case strings.Contains(written, `\`):
		return key, "in double quotes a backslash starts an escape", "write the path with / or in single quotes"
	case key != "" && !strings.Contains(line, "="):
		return key, "a key and its value are joined by =", "replace the colon"
	case key != "" && written == "":
		return key, "it has no value", "give one, or remove the line"
	case written != "" && len(written) < 60 && !strings.ContainsAny(written, `"'[]{}=`):
		return key, "text, and a number with a unit, need quotes", `write "` + written + `"`
	}
	return key, "this is not valid TOML: " + phrase.Clipped(message, 200), `write each line as key = "value", under a heading such as [link.uplink]`
}

func rankKey(path []string) string { return strings.Join(path, "\x00") }

func (d *document) settings() []setting {
	d.rank = map[string]int{}
	for i, key := range slices.Backward(d.meta.Keys()) {
		for end := range key {
			d.rank[rankKey(key[:end+1])] = i + 1
		}
	}
	var tree map[string]any
	if d.meta.PrimitiveDecode(d.root, &tree) != nil {
		return nil
	}
	type ranked struct {
		setting
		rank int
	}
	var leaves []ranked
	var walk func(path []string, tree map[string]any)
	walk = func(path []string, tree map[string]any) {
		for _, name := range slices.Sorted(maps.Keys(tree)) {
			path := append(slices.Clip(path), name)
			if inner, ok := tree[name].(map[string]any); ok && len(inner) > 0 {
				walk(path, inner)
			} else {
				leaves = append(leaves, ranked{setting{path, valueOf(tree[name]), d.place(path)}, cmp.Or(d.rank[rankKey(path)], math.MaxInt)})
			}
		}
	}
	walk(nil, tree)
	slices.SortStableFunc(leaves, func(a, b ranked) int { return cmp.Compare(a.rank, b.rank) })
	settings := make([]setting, len(leaves))
	for i := range leaves {
		settings[i] = leaves[i].setting
	}
	return settings
}

func (d *document) place(path []string) place {
	return place{file: d.file, line: func() int { return d.line(path) }}
}

// refusal fails to decode anything: the library tells a key's line only in an error.
type refusal struct{}

func (*refusal) UnmarshalTOML(any) error { return errors.New("refused") }

func (d *document) line(path []string) int {
	node := d.root
	for _, name := range path {
		var children map[string]toml.Primitive
		if d.meta.PrimitiveDecode(node, &children) != nil {
			return 0
		}
		node = children[name]
	}
	located, _ := errors.AsType[toml.ParseError](d.meta.PrimitiveDecode(node, new(refusal)))
	return located.Position.Line
}

// parseInline reads a TOML list or table that stands alone.
func parseInline(text string) (value, error) {
	text = "v = " + quoteWords(text)
	var decoded map[string]any
	if _, cause := checkBounds(text); cause != "" {
		return value{}, errors.New(cause + ", which is the limit")
	} else if _, err := toml.Decode(text, &decoded); err != nil {
		return value{}, errors.New(`it is not a list or a table; write it as in ["a", "b"] or {kind = "erlang", phases = 2}`)
	}
	return valueOf(decoded["v"]), nil
}
