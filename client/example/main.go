// Command example scrolls a million rows and prints those in view.
package main

import (
	"context"
	"fmt"
	"log"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/recyclerd/recyclerd/client"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

var addr = "127.0.0.1:7450"

func main() {
	ctx := context.Background()
	conn, err := grpc.NewClient(addr, grpc.WithTransportCredentials(insecure.NewCredentials()))
	check(err)
	defer conn.Close()
	session, err := client.Connect(ctx, conn, client.Options{})
	check(err)
	defer session.Close()

	// A private list: one run of a million rows. For a published one, client.Shared("name").
	rows := client.Private(&pb.Item{Id: 1, Count: 1_000_000, Size: 50, Content: []byte("row")})
	view, err := session.Open(ctx, &pb.Open{Size: &pb.Size{Width: 400, Height: 150}, Source: rows})
	check(err)
	check(view.ScrollTo(&pb.Target{Item: client.ID(500_000)}).Wait(ctx))
	view.Scroll(20) // Local: it does not wait for the server.

	for _, slot := range view.View().Slots {
		if slot.Rect.Y > -50 && slot.Rect.Y < 150 {
			fmt.Printf("%s %d at y=%d\n", slot.Content, slot.ID, slot.Rect.Y)
		}
	}
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
