package files

import (
	"fmt"

	"github.com/dimension/dimension/internal/table"
	"github.com/dimension/dimension/internal/topology"
)

// maxTopologyFiles is the most captures that make one network.
const maxTopologyFiles = 200

// Topology reads the network that the files hold together, and records what it lacks.
func (r *Reader) Topology(folder string, patterns []string, options topology.Options) (*topology.Network, error) {
	paths, err := r.Match(folder, patterns)
	if err != nil {
		return nil, err
	}
	if len(paths) > maxTopologyFiles {
		return nil, fmt.Errorf("it names more than %d files, which is the limit; one router of each area is enough", maxTopologyFiles)
	}
	var contents []*table.Content
	for _, path := range paths {
		source, err := r.openPlain(path)
		if err != nil {
			return nil, err
		}
		defer source.Close()
		content, err := table.Unpack(source, path)
		if err != nil {
			return nil, err
		}
		r.source(path)
		contents = append(contents, content)
	}
	n, err := topology.Read(contents, options)
	if err != nil {
		return nil, err
	}
	r.Note(n.File, "read as "+n.String())
	r.Note(n.File, n.Facts...)
	r.Warn(n.File, n.Warnings...)
	return n, nil
}
