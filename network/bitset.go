package network

// A bitset is a set of small numbers.
type bitset []uint64

func newBitset(size int) bitset { return make(bitset, (size+63)/64) }

func newBitsets(count, size int) []bitset {
	words := (size + 63) / 64
	all := make(bitset, count*words)
	sets := make([]bitset, count)
	for i := range sets {
		sets[i] = all[i*words : (i+1)*words]
	}
	return sets
}

func (b bitset) add(i uint)      { b[i/64] |= 1 << (i % 64) }
func (b bitset) remove(i uint)   { b[i/64] &^= 1 << (i % 64) }
func (b bitset) has(i uint) bool { return b[i/64]&(1<<(i%64)) != 0 }

func (b bitset) addAll(other bitset) {
	for i, word := range other {
		b[i] |= word
	}
}
