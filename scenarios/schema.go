package scenarios

import (
	"encoding/json"
	"strings"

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
func listOfSchema(item *schema) *schema { return &schema{Type: "array", Items: item} }
func oneOrList(item *schema) *schema    { return either(item, listOfSchema(item)) }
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
	if !nested {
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

// schemas describes the keys of a vocabulary without their prefix: as values, as sweeps and as columns.
func (v vocabulary) schemas(prefix string) (values, sweeps, columns *schema) {
	values, sweeps, columns = closedObject(map[string]*schema{}), closedObject(map[string]*schema{}), closedObject(map[string]*schema{})
	for _, k := range v.numeric {
		name, d := strings.TrimPrefix(k.Name, prefix), units.Dimension(k.Unit)
		q := quantitySchema(d)
		if least, most := k.Range(); q.Type == "integer" || q.Type == "number" {
			q.Minimum, q.Maximum = &least, &most
		}
		values.put(name, q.meaning(k.Meaning+" For example "+d.Example()+"."))
		sweeps.put(name, either(listOfSchema(q), closedObject(map[string]*schema{"from": q, "to": q, "steps": ofType("integer"), "scale": oneOf("linear", "log")})))
		columns.put(name, ofType("string"))
	}
	short := map[string]*schema{}
	for _, k := range v.text {
		name := strings.TrimPrefix(k.name, prefix)
		for _, ending := range shortFor[1:] {
			if owner, found := strings.CutSuffix(name, ending); found && short[owner] == nil {
				short[owner] = k.schema.meaning(k.meaning)
			}
		}
		if values.Properties[name] != nil { // simulate is true, or a table
			short[name] = k.schema.meaning(k.meaning)
			continue
		}
		if values.put(name, k.schema.meaning(k.meaning)); k.inTables {
			columns.put(name, ofType("string"))
		}
	}
	for name, s := range short {
		values.Properties[name] = either(s, values.Properties[name]).meaning(s.Description)
	}
	return values, sweeps, columns
}

// Schema returns the JSON Schema of a scenario, for editors to complete and check one.
func Schema() []byte {
	root := closedObject(map[string]*schema{
		"title":    ofType("string").meaning("The title of the report."),
		"format":   ofType("integer").meaning("The version of the scenario format; " + scenarioFormat + " if absent."),
		"defaults": closedObject(map[string]*schema{}).meaning("Keys that apply under every link, or every cell."),
	})
	root.Dialect, root.Title, root.Definitions = "http://json-schema.org/draft-07/schema#", "dimension scenario", map[string]*schema{}
	root.Definitions["class"], root.Definitions["class-sweep"], root.Definitions["class-columns"] = classVocabulary("NAME").schemas("class.NAME.")
	for _, kind := range kinds {
		name := kind.String()
		values, sweeps, columns := vocabularies[kind].schemas("")
		columns.put(nameColumn, ofType("string"))
		if kind == planner.Link {
			values.put("class", namedTables("class").meaning("Weighted classes, by name."))
			sweeps.put("class", namedTables("class-sweep"))
			columns.put("class", namedTables("class-columns"))
			columns.put(arrivalColumn, ofType("string"))
			columns.put(sizeColumn, ofType("string"))
		}
		values.put("sweep", sweeps.meaning("Keys to vary. Several give every combination, the last varying fastest."))
		values.put("columns", defined(name+"-columns").meaning("The table's header for each key."))
		values.put("units", defined(name+"-columns").meaning("The unit of a key's column, where neither header nor cells give one."))
		root.Definitions[name], root.Definitions[name+"-columns"] = values, columns
		root.put(name, namedTables(name))
		root.put("defaults."+name, defined(name))
	}
	text, _ := json.MarshalIndent(root, "", " ") // it holds nothing that JSON cannot
	return append(text, '\n')
}
