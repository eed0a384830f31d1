// Command release builds an archive for each platform, and their checksums, in dist. Run it from the repository's root.
package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
)

var platforms = []string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64"}

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 || !regexp.MustCompile(`^v\d[\w.+-]*$`).MatchString(os.Args[1]) {
		log.Fatal("name the version, as in: go run ./internal/release v1.0.0")
	}
	if err := release(".", "dist", os.Args[1], platforms); err != nil {
		log.Fatal(err)
	}
}

func release(root, dist, version string, platforms []string) error {
	if err := os.MkdirAll(dist, 0o777); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, platform := range platforms {
		system, processor, _ := strings.Cut(platform, "/")
		name, content, err := bundle(root, version, system, processor)
		if err != nil {
			return fmt.Errorf("%s: %w", platform, err)
		}
		if err := os.WriteFile(filepath.Join(dist, name), content, 0o666); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(content), name)
		log.Print("wrote ", filepath.Join(dist, name))
	}
	return os.WriteFile(filepath.Join(dist, "SHA256SUMS"), sums.Bytes(), 0o666)
}

// bundle returns an archive of one folder, which holds the program and its manual.
func bundle(root, version, system, processor string) (name string, content []byte, err error) {
	stage, err := os.MkdirTemp("", "dimension-release")
	if err != nil {
		return "", nil, err
	}
	defer os.RemoveAll(stage)
	name = strings.Join([]string{"dimension", version, system, processor}, "-")
	folder := filepath.Join(stage, name)
	readme, err := os.ReadFile(filepath.Join(root, "README.md"))
	if err := errors.Join(err,
		os.CopyFS(filepath.Join(folder, "docs"), os.DirFS(filepath.Join(root, "docs"))),
		os.WriteFile(filepath.Join(folder, "README.md"), readme, 0o644),
	); err != nil {
		return "", nil, err
	}
	build := exec.Command("go", "build", "-trimpath", "-ldflags", "-s -w -X main.version="+version, "-o", folder, "./cmd/dimension")
	build.Dir, build.Env, build.Stderr = root, append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor), os.Stderr
	if err := build.Run(); err != nil {
		return "", nil, err
	}
	ending, pack := ".tar.gz", packTar
	if system == "windows" {
		ending, pack = ".zip", packZip
	}
	var archive bytes.Buffer
	err = pack(&archive, os.DirFS(stage))
	return name + ending, archive.Bytes(), err
}

func packZip(out io.Writer, files fs.FS) error {
	w := zip.NewWriter(out)
	return errors.Join(w.AddFS(files), w.Close())
}

func packTar(out io.Writer, files fs.FS) error {
	squeezed := gzip.NewWriter(out)
	w := tar.NewWriter(squeezed)
	return errors.Join(w.AddFS(files), w.Close(), squeezed.Close())
}
