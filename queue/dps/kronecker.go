package dps

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
	"gonum.org/v1/gonum/mat"
)

// A kroneckerSum solves (M⊕M)X = B and (M⊕M⊕M)X = B, where M acts along each index of a tensor in turn.
// It is the method of Bartels and Stewart: in the basis of M's Schur form the system is block triangular.
type kroneckerSum struct {
	n             int
	m, schur      *mat.Dense
	into, outFrom *mat.Dense // to the Schur basis and back
	blocks        []block    // on the Schur form's diagonal, last first
}

// A block is a run of indices: one for a real eigenvalue, two for a complex pair.
type block struct{ first, size int }

func newKroneckerSum(m *mat.Dense) (*kroneckerSum, error) {
	n, _ := m.Dims()
	square := func() *mat.Dense { return mat.NewDense(n, n, nil) }
	k := &kroneckerSum{n: n, m: m, schur: square(), into: square(), outFrom: square()}
	// With the fastest phases first and the matrix balanced, QR steps keep the small eigenvalues accurate.
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(m.At(i, i), m.At(j, j)) })
	k.schur.Apply(func(i, j int, _ float64) float64 { return m.At(order[i], order[j]) }, k.schur)
	var lapack64 gonum.Implementation
	t := k.schur.RawMatrix().Data
	scale, tau, work := make([]float64, n), make([]float64, n-1), make([]float64, 64*n+4160)
	lapack64.Dgebal(lapack.Scale, n, t, n, scale)
	lapack64.Dgehrd(n, 0, n-1, t, n, tau, work, len(work))
	q := slices.Clone(t)
	lapack64.Dorghr(n, 0, n-1, q, n, tau, work, len(work))
	re, im := make([]float64, n), make([]float64, n)
	unconverged := lapack64.Dhseqr(
		lapack.EigenvaluesAndSchur, lapack.SchurOrig, n, 0, n-1, t, n, re, im, q, n, work, len(work))
	if unconverged != 0 {
		return nil, ErrInaccurate
	}
	for i := range n {
		for j := range n {
			k.into.Set(j, order[i], q[i*n+j]/scale[i])
			k.outFrom.Set(order[i], j, q[i*n+j]*scale[i])
		}
	}
	for last := n - 1; last >= 0; last-- {
		size := 1
		if im[last] != 0 {
			last, size = last-1, 2
		}
		k.blocks = append(k.blocks, block{last, size})
	}
	return k, nil
}

// A summariser reduces a solution to the few figures that must be accurate.
type summariser func(x []float64) []float64

// solve returns the solution and its summary, refined until the summary's positive figures stop changing.
// The residual is formed from M itself, so refinement recovers small entries that the change of basis drowned.
func (k *kroneckerSum) solve(source []float64, order int, summarise summariser) (x, summary []float64, err error) {
	x = make([]float64, len(source))
	residual := slices.Clone(source)
	change := math.Inf(1)
	for range 12 {
		correction := k.transform(k.into, residual, order)
		k.substitute(correction, order, nil)
		floats.Add(x, k.transform(k.outFrom, correction, order))
		previous, previousChange := summary, change
		summary = summarise(x)
		if previous != nil {
			change = 0
			for i := range summary {
				change = max(change, math.Abs(previous[i]/summary[i]-1))
			}
			if change < 1e-11 || change < 1e-7 && change > previousChange/2 {
				break
			}
		}
		copy(residual, source)
		k.subtractAction(residual, x)
	}
	if !(change < 1e-7 && floats.Min(summary) > 0) {
		return nil, nil, ErrInaccurate
	}
	return x, summary, nil
}

// subtractAction takes from residual what M gives along each index of x.
func (k *kroneckerSum) subtractAction(residual, x []float64) {
	var product mat.Dense
	for slab := len(x); slab > k.n; slab /= k.n {
		product.Reset()
		for start := 0; start < len(x); start += slab {
			product.Mul(k.m, mat.NewDense(k.n, slab/k.n, x[start:start+slab]))
			floats.Sub(residual[start:start+slab], product.RawMatrix().Data)
		}
	}
	product.Reset()
	product.Mul(mat.NewDense(len(x)/k.n, k.n, x), k.m.T())
	floats.Sub(residual, product.RawMatrix().Data)
}

// rotate applies a along the last index, which then becomes the first.
func (k *kroneckerSum) rotate(a *mat.Dense, x []float64) []float64 {
	var product mat.Dense
	product.Mul(a, mat.NewDense(len(x)/k.n, k.n, x).T())
	return product.RawMatrix().Data
}

// transform applies a along every index.
func (k *kroneckerSum) transform(a *mat.Dense, x []float64, order int) []float64 {
	for range order {
		x = k.rotate(a, x)
	}
	return x
}

// substitute solves in place, in the Schur basis. Each level takes one index block by block from the last; outer holds
// the blocks that the levels above are at.
func (k *kroneckerSum) substitute(x []float64, order int, outer []block) {
	if len(outer) == order {
		k.solveBlock(x, outer)
		return
	}
	stride := 1
	for range order - len(outer) - 1 {
		stride *= k.n
	}
	var buffer [8]int
	var path [3]block
	starts := k.offsets(outer, buffer[:])
	copy(path[:], outer)
	for _, b := range k.blocks {
		for _, start := range starts {
			slab := x[start*k.n*stride : (start+1)*k.n*stride]
			for i := b.first; i < b.first+b.size; i++ {
				row, solved := k.schur.RawRowView(i), b.first+b.size
				if stride == 1 {
					slab[i] -= floats.Dot(row[solved:], slab[solved:])
					continue
				}
				for j := solved; j < k.n; j++ {
					floats.AddScaled(slab[i*stride:(i+1)*stride], -row[j], slab[j*stride:(j+1)*stride])
				}
			}
		}
		path[len(outer)] = b
		k.substitute(x, order, path[:len(outer)+1])
	}
}

// offsets lists the flat positions of all index tuples in the blocks.
func (k *kroneckerSum) offsets(blocks []block, buffer []int) []int {
	count := 1
	buffer[0] = 0
	for _, b := range blocks {
		for i := count*b.size - 1; i >= 0; i-- {
			buffer[i] = buffer[i/b.size]*k.n + b.first + i%b.size
		}
		count *= b.size
	}
	return buffer[:count]
}

// solveBlock solves for the up to eight unknowns that a tuple of diagonal blocks couples, by Gauss-Jordan
// elimination with partial pivoting.
func (k *kroneckerSum) solveBlock(x []float64, blocks []block) {
	var buffer [8]int
	var a [8][9]float64
	at := k.offsets(blocks, buffer[:])
	size := len(at)
	for row := range size {
		a[row][size] = x[at[row]]
		step := size
		for _, b := range blocks {
			step /= b.size
			i := row / step % b.size
			for j := range b.size {
				a[row][row+(j-i)*step] += k.schur.At(b.first+i, b.first+j)
			}
		}
	}
	for column := range size {
		for row := column + 1; row < size; row++ {
			if math.Abs(a[row][column]) > math.Abs(a[column][column]) {
				a[row], a[column] = a[column], a[row]
			}
		}
		for row := range size {
			if factor := a[row][column] / a[column][column]; row != column {
				for j := column; j <= size; j++ {
					a[row][j] -= factor * a[column][j]
				}
			}
		}
	}
	for row := range size {
		x[at[row]] = a[row][size] / a[row][row]
	}
}
