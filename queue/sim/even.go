package sim

// evenScratch is what feedEven keeps between blocks.
type evenScratch struct {
	levels []level // by the number of flows
	ended  []ended
}

// A level is a flow's rate, and its inverse, which spares a division at each event.
type level struct{ rate, slowness float64 }

type ended struct{ size, sojourn float64 }

// feedEven is feed for the commonest link: one lane, equal speeds and no finite users. It does the same sums with its
// state in registers, and tallies afterwards, which about doubles the speed.
func (e *engine) feedEven(block []arrival) {
	l, t, scratch := &e.lanes[0], e.tally, e.even
	for n := len(scratch.levels); n <= e.flows+len(block); n++ {
		rate := min(e.capacity/float64(max(n, 1)), e.peakRate)
		scratch.levels, scratch.ended = append(scratch.levels, level{rate, 1 / rate}), append(scratch.ended, ended{})
	}
	t.occupy(e.flows+len(block), 0)
	id, measuring := int32(uncounted), 0.0
	if e.measuring {
		id, measuring = 0, 1
		t.sums[arrivals] += float64(len(block))
	}
	levels, occupancy, done := scratch.levels, t.occupancy, scratch.ended
	now, clock, n, count, admitted := e.now, l.clock, e.flows, 0, 0
	for i := range block {
		gap := block[i].gap
		for n > 0 {
			first := &l.flows[0]
			due := (first.finish - clock) * levels[n].slowness
			if due > gap*(1+1e-12) {
				break
			}
			now, clock, gap = now+due, first.finish, gap-due
			occupancy[n] += measuring * due
			done[count] = ended{first.size, now - first.start}
			count += 1 + int(first.id) // nothing, for one that is uncounted
			l.dropFirst()
			n--
		}
		occupancy[n] += measuring * gap
		if now, clock = now+gap, clock+gap*levels[n].rate; n == 0 {
			now, clock = 0, 0
		}
		if n < e.maxFlows {
			size := block[i].size
			*l.place(clock + size) = flow{finish: clock + size, start: now, size: size, speed: 1, id: id}
			n, admitted = n+1, admitted+1
		}
	}
	for _, f := range done[:count] {
		if alone := f.size * levels[1].slowness; f.sojourn < alone {
			f.sojourn = alone
		}
		t.finish(0, f.size, f.sojourn)
	}
	e.now, l.clock, e.flows, l.rate, l.speeds = now, clock, n, levels[n].rate, float64(n)
	e.pending += int(measuring)*admitted - count
}
