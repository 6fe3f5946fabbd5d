package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/recyclerd/recyclerd/internal/play"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

type playCommand struct {
	File string `arg:"" help:"A JSON array of SessionRequest messages, such as deploy/ghz/scroll.json. - is standard input."`
	JSON bool   `help:"Print each frame as a line of protobuf JSON."`
	dialFlags
}

func (c *playCommand) Run(ctx context.Context, con *console) error {
	script, err := c.read(con.in)
	if err != nil {
		return err
	}
	conn, err := c.dial()
	if err != nil {
		return err
	}
	defer conn.Close()
	if c.JSON {
		return play.Run(ctx, conn, script, play.JSON{Out: con.out})
	}
	return play.Run(ctx, conn, script, play.Text{Out: con.out})
}

func (c *playCommand) read(in io.Reader) ([]*pb.SessionRequest, error) {
	if c.File == "-" {
		return play.ReadScript(in)
	}
	file, err := os.Open(c.File)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	script, err := play.ReadScript(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", c.File, err)
	}
	return script, nil
}
