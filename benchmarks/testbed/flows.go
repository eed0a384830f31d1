//go:build linux

package main

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"log"
	"math/rand/v2"
	"net"
	"syscall"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/dimension/dimension/queue/sim"
	"github.com/dimension/dimension/queue/sizes"
)

const (
	headStart = time.Second     // by which a connection is opened before its request
	patience  = 3 * time.Minute // after which a download counts as a failed run
)

// A request asks for a number of bytes, which the kernel sends no faster than Pace bytes a second, if that is given.
type request struct{ Bytes, Pace int64 }

// serve answers requests.
func serve(listener net.Listener) {
	zeros := make([]byte, 1<<20)
	for {
		conn, err := listener.Accept()
		if err != nil {
			return
		}
		go func() {
			defer conn.Close()
			var r request
			err := binary.Read(conn, binary.BigEndian, &r)
			if err == nil && r.Pace > 0 {
				if err := pace(conn.(*net.TCPConn), int(r.Pace)); err != nil {
					log.Fatal(err)
				}
			}
			for left := r.Bytes; err == nil && left > 0; left -= int64(len(zeros)) {
				_, err = conn.Write(zeros[:min(left, int64(len(zeros)))])
			}
		}()
	}
}

func pace(conn *net.TCPConn, bytesPerSecond int) error {
	const maxPacingRate = 47 // SO_MAX_PACING_RATE, which package syscall lacks
	raw, err := conn.SyscallConn()
	if err != nil {
		return err
	}
	var refused error
	err = raw.Control(func(socket uintptr) {
		refused = syscall.SetsockoptInt(int(socket), syscall.SOL_SOCKET, maxPacingRate, bytesPerSecond)
	})
	return errors.Join(err, refused)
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

// download returns the time from a request, made at the given time, to its last byte.
func download(size int64, asks time.Time) (time.Duration, error) {
	conn, asked, err := ask(0, request{Bytes: size}, asks)
	if err != nil {
		return 0, err
	}
	defer conn.Close()
	_, err = io.CopyN(io.Discard, conn, size)
	return time.Since(asked), err
}

// ask connects over a line of the tier at once, and makes the request at the given time.
func ask(tier int, r request, asks time.Time) (conn net.Conn, asked time.Time, err error) {
	conn, err = net.DialTimeout("tcp4", fmt.Sprint(mirrorAddress, ":", firstPort+tier), patience)
	if err != nil {
		return nil, asked, err
	}
	time.Sleep(time.Until(asks))
	asked = time.Now()
	if err := errors.Join(conn.SetDeadline(asked.Add(patience)), binary.Write(conn, binary.BigEndian, r)); err != nil {
		return nil, asked, errors.Join(err, conn.Close())
	}
	return conn, asked, nil
}
