package scenarios

import (
	"math"

	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue/sizes"
)

const maxDistributionPoints = 1_000_000

// readDistribution reads a CDF as they are published: a value and its cumulative share, as a fraction or in percent.
func (l *loader) readDistribution(path string, s *shapeDraft, decimal string) (*sizes.Empirical, error) {
	id := [3]string{path, s.unit, string(shapeDimension(s.key))}
	if known := l.cache.distributions[id]; known != nil {
		return known, nil
	}
	var empirical *sizes.Empirical
	err := l.withTable(path, "", func(f *table.File) error {
		isPoint := func(r *table.Row) bool { return r.At(0).Numeric() && r.At(1).Numeric() }
		if !setHeaderAboveData(f, isPoint) || len(f.Headers) < 2 {
			return f.Errorf(0, "it does not have two columns of numbers; give a value and its cumulative share on each line")
		}
		spec := table.ColumnSpec{Dimensions: []units.Dimension{shapeDimension(s.key)}, Unit: s.unit, UnitKey: s.key + ".unit", Decimal: decimalMark(decimal), DecimalKey: "decimal"}
		values := f.Column(0, spec)
		// The last share tells percent from fractions, whatever the header says.
		f.Headers[1], spec.Dimensions, spec.Unit = "cumulative share", []units.Dimension{units.Share}, "fraction"
		shares := f.Column(1, spec)
		var xs, ps []float64
		for r, err := range f.Rows() {
			if err != nil {
				return err
			}
			if !r.At(0).Numeric() && !r.At(1).Numeric() {
				continue
			}
			x, err := readCell(f, r, values)
			if err != nil {
				return err
			}
			p, err := readCell(f, r, shares)
			switch n := len(xs); {
			case err != nil:
				return err
			case len(r.Cells) > 2 && r.Cells[2].Numeric():
				return f.Errorf(r.Line, "it has more than two numbers; keep the value and its cumulative share")
			case x < 0 || p < 0 || n > 0 && (x < xs[n-1] || p < ps[n-1]):
				return f.Errorf(r.Line, "the value or its share is negative or falls; sort the rows, and give cumulative shares")
			case n == maxDistributionPoints:
				return f.Errorf(0, "it has more than %d points, which is the limit; thin it", maxDistributionPoints)
			}
			xs, ps = append(xs, x), append(ps, p)
		}
		last := ps[len(ps)-1] // the header was found above a point
		if math.Abs(last-1) > 0.001 && math.Abs(last-100) > 0.1 {
			return f.Errorf(0, "its second column ends at %g; it must hold the cumulative shares, and reach 1, or 100 in percent", last)
		}
		for i := range ps {
			ps[i] /= last
		}
		var err error
		if empirical, err = sizes.NewEmpirical(xs, ps); err != nil {
			return f.Errorf(0, "%v; correct the table", err)
		}
		l.record(f, values, shares)
		l.note(path, counted(len(xs), "point")+", linear between them, with a mean of "+units.Format(empirical.Mean(), shapeDimension(s.key)))
		return nil
	})
	if l.cache.distributions == nil {
		l.cache.distributions = map[[3]string]*sizes.Empirical{}
	}
	if err != nil {
		return nil, err
	}
	l.cache.distributions[id] = empirical
	return empirical, nil
}

// readCell reads a quantity that must be there.
func readCell(f *table.File, r *table.Row, c *table.Column) (float64, error) {
	q, err := c.Read(r.At(c.Index))
	if err != nil && !isDoubt(err) {
		err = f.Errorf(r.Line, "column %q: %v; correct it, or remove the row", c.Header(), err)
	}
	return q.Value, err
}
