package bind

import (
	"cmp"
	"math"

	"github.com/dimension/dimension/internal/keys"
	"github.com/dimension/dimension/internal/phrase"
	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/units"
	"github.com/dimension/dimension/queue/sizes"
	"github.com/dimension/dimension/scenarios/internal/keyset"
)

const maxDistributionPoints = 1_000_000

// A distributionFile is all that says what an empirical distribution is.
type distributionFile struct {
	path, unit string
	dimension  units.Dimension
	decimal    byte
}

// readDistribution reads a CDF as they are published: a value and its cumulative share, as a fraction or in percent.
func (b *Binder) readDistribution(file distributionFile, key string) (empirical *sizes.Empirical, err error) {
	if known := b.distributions[file]; known != nil {
		return known, nil
	}
	err = b.Files.WithTable(file.path, "", func(f *table.File) error {
		isPoint := func(r *table.Row) bool { return r.At(0).Numeric() && r.At(1).Numeric() }
		if !f.SetHeaderAboveData(isPoint) || len(f.Headers) < 2 {
			return f.Errorf(0, "it does not have two columns of numbers; give a value and its cumulative share on each line")
		}
		spec := table.ColumnSpec{
			Dimensions: []units.Dimension{file.dimension}, Unit: file.unit, UnitKey: key + "." + keyset.UnitPart,
			Decimal: file.decimal, DecimalKey: keys.Decimal,
		}
		values := f.Column(0, spec)
		// The last share tells percent from fractions, whatever the header says.
		f.Headers[1], spec.Dimensions, spec.Unit = "cumulative share", []units.Dimension{units.Share}, "fraction"
		shares := f.Column(1, spec)
		xs, ps, err := readPoints(f, values, shares)
		if err != nil {
			return err
		}
		empirical, err = sizes.NewEmpirical(xs, ps)
		if err != nil {
			return f.Errorf(0, "%v; correct the table", err)
		}
		b.Files.Record(f, values, shares)
		mean := units.Format(empirical.Mean(), file.dimension)
		b.Files.Note(file.path, phrase.Counted(len(xs), "point")+", linear between them, with a mean of "+mean)
		return nil
	})
	if err != nil {
		return nil, err
	}
	if b.distributions == nil {
		b.distributions = map[distributionFile]*sizes.Empirical{}
	}
	b.distributions[file] = empirical
	return empirical, nil
}

// readPoints returns the values, and their shares as fractions.
func readPoints(f *table.File, values, shares *table.Column) (xs, ps []float64, err error) {
	for r, err := range f.Rows() {
		if err != nil {
			return nil, nil, err
		}
		if !r.At(0).Numeric() && !r.At(1).Numeric() {
			continue
		}
		x, valueErr := readCell(f, r, values)
		p, shareErr := readCell(f, r, shares)
		err := cmp.Or(valueErr, shareErr)
		switch n := len(xs); {
		case err != nil:
		case r.At(2).Numeric():
			err = f.Errorf(r.Line, "it has more than two numbers; keep the value and its cumulative share")
		case x < 0 || p < 0 || n > 0 && (x < xs[n-1] || p < ps[n-1]):
			err = f.Errorf(r.Line, "the value or its share is negative or falls; sort the rows, and give cumulative shares")
		case n == maxDistributionPoints:
			err = f.Errorf(0, "it has more than %d points, which is the limit; thin it", maxDistributionPoints)
		}
		if err != nil {
			return nil, nil, err
		}
		xs, ps = append(xs, x), append(ps, p)
	}
	last := ps[len(ps)-1] // the header was found above a point
	if math.Abs(last-1) > 0.001 && math.Abs(last-100) > 0.1 {
		return nil, nil, f.Errorf(0, "its second column ends at %g; "+
			"it must hold the cumulative shares, and reach 1, or 100 in percent", last)
	}
	for i := range ps {
		ps[i] /= last
	}
	return xs, ps, nil
}

// readCell reads a quantity that must be there.
func readCell(f *table.File, r *table.Row, c *table.Column) (float64, error) {
	q, err := c.Read(r.At(c.Index))
	if err != nil && !table.IsDoubt(err) {
		err = f.Errorf(r.Line, "column %q: %v; correct it, or remove the row", c.Header(), err)
	}
	return q.Value, err
}
