package parse

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/BurntSushi/toml"

	"github.com/dimension/dimension/scenarios/internal/fault"
)

// A document is decoded TOML.
type document struct {
	file string
	meta toml.MetaData
	root toml.Primitive
}

func decode(file, text string) (d *document, err error) {
	d = &document{file: file}
	d.meta, err = toml.Decode(text, &d.root)
	return d, err
}

// settings flattens the document, in the order written.
func (d *document) settings() []Setting {
	var tree map[string]any
	if d.meta.PrimitiveDecode(d.root, &tree) != nil {
		return nil
	}
	type ranked struct {
		Setting
		rank int
	}
	ranks := d.ranks()
	var leaves []ranked
	var walk func(path []string, tree map[string]any)
	walk = func(path []string, tree map[string]any) {
		for _, name := range slices.Sorted(maps.Keys(tree)) {
			path := append(slices.Clip(path), name)
			if inner, ok := tree[name].(map[string]any); ok && len(inner) > 0 {
				walk(path, inner)
				continue
			}
			at := fault.Place{File: d.file, Line: func() int { return d.line(path) }}
			leaf := Setting{Path: path, Value: valueOf(tree[name]), At: at}
			leaves = append(leaves, ranked{leaf, cmp.Or(ranks[rankKey(path)], math.MaxInt)})
		}
	}
	walk(nil, tree)
	slices.SortStableFunc(leaves, func(a, b ranked) int { return cmp.Compare(a.rank, b.rank) })
	settings := make([]Setting, len(leaves))
	for i := range leaves {
		settings[i] = leaves[i].Setting
	}
	return settings
}

func rankKey(path []string) string { return strings.Join(path, "\x00") }

// ranks numbers each key and table from 1, by where it first appears.
func (d *document) ranks() map[string]int {
	ranks := map[string]int{}
	for i, key := range slices.Backward(d.meta.Keys()) {
		for end := range key {
			ranks[rankKey(key[:end+1])] = i + 1
		}
	}
	return ranks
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

func valueOf(decoded any) Value {
	switch x := decoded.(type) {
	case int64:
		return Value{Kind: Number, number: float64(x), Text: strconv.FormatInt(x, 10)}
	case float64:
		return Value{Kind: Number, number: x, Text: strings.ToLower(strconv.FormatFloat(x, 'g', -1, 64))}
	case time.Time:
		return Value{Text: timeText(x)}
	case []any:
		return listOf(x)
	case []map[string]any:
		return listOf(x)
	case map[string]any:
		v := Value{Kind: Table, Names: slices.Sorted(maps.Keys(x))}
		for _, name := range v.Names {
			v.Items = append(v.Items, valueOf(x[name]))
		}
		return v
	}
	return Value{Text: fmt.Sprint(decoded)}
}

// timeText gives a TOML time as it was written. The library marks one that has no offset by the name of its zone.
func timeText(t time.Time) string {
	switch t.Location().String() {
	case "date-local":
		return t.Format(time.DateOnly)
	case "time-local":
		return t.Format(time.TimeOnly)
	case "datetime-local":
		return t.Format(time.DateTime)
	}
	return t.Format(time.RFC3339)
}

func listOf[T any](items []T) Value {
	v := Value{Kind: List, Items: make([]Value, len(items))}
	for i, item := range items {
		v.Items[i] = valueOf(item)
	}
	return v
}
