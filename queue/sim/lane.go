package sim

// A flow is in progress. It ends when its lane's clock reaches finish.
type flow struct {
	finish, start, size float64
	speed               float32 // its own rate over the link's, in a cell
	id                  int32   // place in a trace, or uncounted
}

const uncounted = -1

// A lane holds the flows of one class. They all get the same share, so one virtual clock, the service that each has
// had, and a heap of finishing points replace a list of remaining sizes. In a lane of streams the clock is time itself.
type lane struct {
	flows       []flow // a binary heap on finish
	jumbled     bool   // if not, the flows are in order, which is a heap too and quicker while they are few
	store       []flow // of which flows is a part
	clock, rate float64
	speeds      float64 // summed over the flows
	claim
}

// A claim is what each flow of a lane asks of the link.
type claim struct{ weight, peak float64 }

const mostInOrder = 32

// place makes room for a flow with the given finish, for the caller to fill.
func (l *lane) place(finish float64) *flow {
	i := len(l.flows)
	if i == cap(l.flows) {
		if len(l.store) < 2*i+mostInOrder {
			l.store = make([]flow, 4*i+8*mostInOrder)
		}
		l.flows = l.store[:copy(l.store, l.flows)]
	}
	l.flows = l.flows[:i+1]
	heap := l.flows
	if l.jumbled = i >= mostInOrder || l.jumbled && i > 2; l.jumbled {
		for ; i > 0 && heap[(i-1)/2].finish > finish; i = (i - 1) / 2 {
			heap[i] = heap[(i-1)/2]
		}
	} else {
		for ; i > 0 && heap[i-1].finish > finish; i-- {
			heap[i] = heap[i-1]
		}
	}
	return &heap[i]
}

// dropFirst removes the flow that ends first.
func (l *lane) dropFirst() {
	if l.jumbled {
		l.sink()
	} else {
		l.flows = l.flows[1:]
	}
}

func (l *lane) sink() {
	heap := l.flows
	n := len(heap) - 1
	last, i := heap[n], 0
	for child := 1; child < n; child = 2*i + 1 {
		// heap[n] is last itself, so looking one past the end is harmless; the sum compiles without a branch.
		right := 0
		if heap[child+1].finish < heap[child].finish {
			right = 1
		}
		if child += right; heap[child].finish >= last.finish {
			break
		}
		heap[i], i = heap[child], child
	}
	heap[i] = last
	l.flows = heap[:n]
}
