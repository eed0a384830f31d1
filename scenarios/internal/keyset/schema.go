package keyset

import (
	"encoding/json"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/planner"
)

// A schema is a node of JSON Schema, draft 7, which is the one that editors know.
type schema struct {
	Dialect     string             `json:"$schema,omitempty"`
	Ref         string             `json:"$ref,omitempty"`
	Title       string             `json:"title,omitempty"`
	Description string             `json:"description,omitempty"`
	Type        string             `json:"type,omitempty"`
	Enum        []string           `json:"enum,omitempty"`
	Pattern     string             `json:"pattern,omitempty"`
	Minimum     *float64           `json:"minimum,omitempty"`
	Maximum     *float64           `json:"maximum,omitempty"`
	MultipleOf  float64            `json:"multipleOf,omitempty"`
	AnyOf       []*schema          `json:"anyOf,omitempty"`
	Items       *schema            `json:"items,omitempty"`
	Properties  map[string]*schema `json:"properties,omitempty"`
	Others      json.RawMessage    `json:"additionalProperties,omitempty"`
	Definitions map[string]*schema `json:"definitions,omitempty"`
}

func ofType(name string) *schema        { return &schema{Type: name} }
func oneOf(choices ...string) *schema   { return &schema{Type: "string", Enum: choices} }
func either(choices ...*schema) *schema { return &schema{AnyOf: choices} }
func listOf(item *schema) *schema       { return &schema{Type: "array", Items: item} }
func oneOrList(item *schema) *schema    { return either(item, listOf(item)) }
func defined(name string) *schema       { return &schema{Ref: "#/definitions/" + name} }

func closedObject(properties map[string]*schema) *schema {
	return &schema{Type: "object", Properties: properties, Others: json.RawMessage("false")}
}

func namedTables(definition string) *schema {
	return &schema{Type: "object", Others: json.RawMessage(`{"$ref": "#/definitions/` + definition + `"}`)}
}

func quantitySchema(d units.Dimension) *schema {
	withUnit := &schema{Type: "string", Pattern: `^\s*[-+]?[0-9.].*[^0-9.\s]`}
	switch d {
	case units.Count:
		return ofType("integer")
	case units.Number:
		return ofType("number")
	case units.Share:
		return either(&schema{Type: "number", Maximum: new(1.0)}, withUnit)
	}
	return withUnit
}

// put adds a dotted key to an object.
func (s *schema) put(key string, leaf *schema) {
	name, rest, nested := strings.Cut(key, ".")
	if !nested || rest == anyColumn {
		s.Properties[name] = leaf
		return
	}
	if s.Properties[name] == nil {
		s.Properties[name] = closedObject(map[string]*schema{})
	}
	s.Properties[name].put(rest, leaf)
}

func (s schema) meaning(description string) *schema {
	s.Description = description
	return &s
}

func emptyObject() *schema { return closedObject(map[string]*schema{}) }

// keySchemas describe a set of keys three ways.
type keySchemas struct{ values, sweeps, columns *schema }

// schemas describes the keys without their prefix.
func (k Keys) schemas(prefix string) keySchemas {
	s := keySchemas{emptyObject(), emptyObject(), emptyObject()}
	for i := range k.Numeric {
		s.addNumeric(&k.Numeric[i], strings.TrimPrefix(k.Numeric[i].Name, prefix))
	}
	short := map[string]*schema{} // the keys that are a table, or else one value
	for _, key := range k.Text {
		name, value := strings.TrimPrefix(key.Name, prefix), key.schema.meaning(key.Meaning)
		for _, ending := range droppable {
			if owner, found := strings.CutSuffix(name, ending); found && short[owner] == nil {
				short[owner] = value
			}
		}
		if s.values.Properties[name] != nil { // simulate is true, or a table
			short[name] = value
			continue
		}
		s.values.put(name, value)
		if key.InTables {
			s.columns.put(name, columnSchema(name))
		}
	}
	for name, value := range short {
		s.values.Properties[name] = either(value, s.values.Properties[name]).meaning(value.Description)
	}
	return s
}

func (s keySchemas) addNumeric(k *planner.Key, name string) {
	d := units.Dimension(k.Unit)
	q := quantitySchema(d)
	if q.Type == "integer" || q.Type == "number" {
		least, most := k.Range()
		q.Minimum, q.Maximum = &least, &most
	}
	value := q
	if w, found := words[k.Name]; found {
		value = either(q, oneOf(w.text))
	}
	s.values.put(name, value.meaning(k.Meaning+" For example "+d.Example()+"."))
	span := closedObject(map[string]*schema{from: q, to: q, steps: ofType("integer"), scale: oneOf(scales...)})
	s.sweeps.put(name, either(listOf(q), span))
	s.columns.put(name, columnSchema(k.Name))
}

func columnSchema(key string) *schema {
	if MostColumns(key) > 1 {
		return oneOrList(ofType("string"))
	}
	return ofType("string")
}

// Format is the version of the scenario format. A file need not state it.
const Format = "1"

// Schema returns the JSON Schema of a scenario.
func Schema() []byte {
	root := closedObject(map[string]*schema{
		keys.Title:    ofType("string").meaning("The title of the report."),
		keys.Format:   ofType("integer").meaning("The version of the scenario format; " + Format + " if absent."),
		keys.AsOf:     asOfKey.schema.meaning(asOfKey.Meaning),
		keys.Defaults: emptyObject().meaning("Keys that apply under every link, cell or network."),
	})
	root.Dialect, root.Title = "http://json-schema.org/draft-07/schema#", "dimension scenario"
	class := ClassKeys("NAME").schemas(keys.Class + ".NAME.")
	root.Definitions = map[string]*schema{
		"class": class.values, "class-sweep": class.sweeps, "class-columns": class.columns,
	}
	for _, section := range Sections {
		s := section.schemas("")
		for _, column := range section.Columns() {
			s.columns.put(column.Name, columnSchema(column.Name))
		}
		if section.HasClasses {
			s.values.put(keys.Class, namedTables("class").meaning("Weighted classes, by name."))
			s.sweeps.put(keys.Class, namedTables("class-sweep"))
			s.columns.put(keys.Class, namedTables("class-columns"))
		}
		columns := section.Name + "-columns"
		s.values.put(keys.Sweep,
			s.sweeps.meaning("Keys to vary. Several give every combination, the last varying fastest."))
		s.values.put(keys.Columns, defined(columns).meaning("The table's header for each key."))
		s.values.put(keys.Units,
			defined(columns).meaning("The unit of a key's column, where neither header nor cells give one."))
		root.Definitions[section.Name], root.Definitions[columns] = s.values, s.columns
		root.put(section.Name, namedTables(section.Name))
		root.put(keys.Defaults+"."+section.Name, defined(section.Name))
	}
	addChanges(root)
	text, _ := json.MarshalIndent(root, "", " ") // it holds nothing that JSON cannot
	return append(text, '\n')
}
