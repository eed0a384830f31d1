//go:build linux

package main

import (
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/dimension/dimension/queue/sim"
	"github.com/dimension/dimension/queue/sizes"
)

const (
	headStart = time.Second // by which a connection is opened before its request
	patience  = time.Minute // after which a download counts as a failed run
)

// serve answers each request, a number of bytes, with that many.
func serve(listener net.Listener) {
	zeros := make([]byte, 1<<20)
	for {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		go func() {
			defer conn.Close()
			var left int64
			err := binary.Read(conn, binary.BigEndian, &left)
			for ; err == nil && left > 0; left -= int64(len(zeros)) {
				_, err = conn.Write(zeros[:min(left, int64(len(zeros)))])
			}
		}()
	}
}

// downloadAll starts flows at Poisson times, and times them.
func (s *setup) downloadAll() ([]*timing, error) {
	random := rand.New(rand.NewPCG(s.seed, 0))
	var shape sizes.Distribution = sizes.Exponential{}
	if s.sizeSpread > 0 {
		shape = sizes.Lognormal{Variation: s.sizeSpread}
	}
	meanGap := 8e3 * s.meanSize / (s.load * s.capacity * 1e6) * float64(time.Second)
	var flows errgroup.Group
	var timings []*timing
	start := time.Now()
	for arrival := time.Duration(0); arrival < s.duration; arrival += time.Duration(meanGap * random.ExpFloat64()) {
		var relative [1]float64
		shape.Fill(random, relative[:])
		size := max(int64(relative[0]*s.meanSize*1e3), 1)
		opens := start.Add(arrival)
		time.Sleep(time.Until(opens))
		own := &timing{Flow: sim.Flow{Arrival: arrival.Seconds(), Size: 8 * float64(size)}}
		timings = append(timings, own)
		flows.Go(func() error {
			took, err := download(size, opens.Add(headStart))
			own.took = took.Seconds()
			return err
		})
	}
	return timings, flows.Wait()
}

// download connects at once, asks at the given time, and returns the time from the request to the last byte.
func download(size int64, asks time.Time) (time.Duration, error) {
	conn, err := net.DialTimeout("tcp4", fmt.Sprint(mirrorAddress, ":", serverPort), patience)
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	if err := conn.SetDeadline(asks.Add(patience)); err != nil {
		return 0, err
	}
	time.Sleep(time.Until(asks))
	asked := time.Now()
	if err := binary.Write(conn, binary.BigEndian, size); err != nil {
		return 0, err
	}
	_, err = io.CopyN(io.Discard, conn, size)
	return time.Since(asked), err
}
