package keyset

import (
	"errors"
	"slices"
	"strings"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/scenarios/internal/parse"
)

// anyColumn ends the declared name of a key whose last part is a header, of the user's choice.
const anyColumn = "COLUMN"

var (
	whereKey = TextKey{
		Name: keys.Where + "." + anyColumn, About: AnyTable, Form: Form{schema: whereSchema()},
		Meaning: "For any column of a table, the values that a row must have in it to count, in any case.",
	}
	measuredWhereKey = TextKey{
		Name: keys.MeasuredWhere + "." + anyColumn, About: Export, Form: Form{schema: whereSchema()},
		Meaning: "For any column of the export, the values that a row must have in it to count, in any case.",
	}
)

func whereSchema() *schema {
	value := `{"type": ["string", "number", "boolean"]}`
	return &schema{Type: "object", Others: []byte(`{"anyOf": [` + value + `, {"type": "array", "items": ` + value + `}]}`)}
}

// forColumn returns the key of that name if it is this one with a header for anyColumn, or else nil.
func (k *TextKey) forColumn(name string) *TextKey {
	prefix, isOpen := strings.CutSuffix(k.Name, anyColumn)
	column, found := strings.CutPrefix(name, prefix)
	if !isOpen || !found || column == "" {
		return nil
	}
	own := *k
	own.Name = name
	own.Read = func(v parse.Value) (func(*Draft), error) {
		values, err := readTexts(v)
		if v.Kind == parse.Table {
			err = errors.New(`it takes a value or a list, as in where.Status = ["Active"]`)
		}
		return func(d *Draft) {
			list := &d.Where
			if k.About == Export {
				list = &d.Measured.Where
			}
			*list = append(slices.Clip(*list), table.Condition{Key: name, Column: column, Values: values})
		}, err
	}
	return &own
}

// Pick applies to a table each where.COLUMN whose column it has. Its header must be set, and no column read yet.
func (d *Draft) Pick(f *table.File) error {
	lacking, err := f.Pick(d.Where)
	for _, c := range d.Where {
		if !slices.ContainsFunc(lacking, func(other table.Condition) bool { return other.Key == c.Key }) {
			d.picked = append(d.picked, c.Key)
		}
	}
	return err
}

// Unpicked lists the conditions that no table has taken so far. They go to the export, and without one are an error.
func (d *Draft) Unpicked() []table.Condition {
	return slices.DeleteFunc(slices.Clone(d.Where), func(c table.Condition) bool { return slices.Contains(d.picked, c.Key) })
}
