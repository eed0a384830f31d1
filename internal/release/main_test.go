package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/dimension/dimension/internal/check"
)

func TestRelease(t *testing.T) {
	root, dist := t.TempDir(), t.TempDir()
	check.Must(0, os.CopyFS(root, fstest.MapFS{
		"go.mod": {Data: []byte("module small\ngo 1.26")}, "README.md": {}, "docs/page.md": {},
		"cmd/dimension/main.go": {Data: []byte("package main\nvar version string\nfunc main() { println(version) }")},
	}))
	check.Must(0, release(root, dist, "v7.8.9", []string{"linux/amd64", "windows/amd64"}))
	read := func(name string) *bytes.Reader {
		content := check.Must(os.ReadFile(filepath.Join(dist, name)))
		if sums := string(check.Must(os.ReadFile(filepath.Join(dist, "SHA256SUMS")))); !strings.Contains(sums, fmt.Sprintf("%x  %s\n", sha256.Sum256(content), name)) {
			t.Errorf("%s is not in the checksums:\n%s", name, sums)
		}
		return bytes.NewReader(content)
	}

	zipped := read("dimension-v7.8.9-windows-amd64.zip")
	folder := check.Must(fs.Sub(check.Must(zip.NewReader(zipped, zipped.Size())), "dimension-v7.8.9-windows-amd64"))
	if err := fstest.TestFS(folder, "dimension.exe", "README.md", "docs/page.md"); err != nil {
		t.Error(err)
	}
	entries := tar.NewReader(check.Must(gzip.NewReader(read("dimension-v7.8.9-linux-amd64.tar.gz"))))
	for {
		if entry := check.Must(entries.Next()); strings.HasSuffix(entry.Name, "/dimension") {
			if entry.Mode&0o111 != 0o111 || !bytes.Contains(check.Must(io.ReadAll(entries)), []byte("v7.8.9")) {
				t.Errorf("the program, of mode %o, cannot be run or lacks its version", entry.Mode)
			}
			return
		}
	}
}
