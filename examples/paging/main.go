// Command paging serves a source of 100 million rows as a lazy list: it publishes
// one run of placeholders, and fetches only the rows that viewports come near.
//
//	recyclerd serve
//	go run ./examples/paging
//	recyclerd view squares
package main

import (
	"context"
	"flag"
	"fmt"
	"log"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	"github.com/recyclerd/recyclerd/client"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

const (
	sourceRows = 100_000_000
	pageRows   = 100
)

// fetchPage stands for a query such as SELECT … WHERE id >= first LIMIT 100.
func fetchPage(first int64) []*pb.Item {
	var rows []*pb.Item
	for id := first; id < first+pageRows && id <= sourceRows; id++ {
		rows = append(rows, &pb.Item{Id: id, Size: 20, Estimated: true, Content: fmt.Appendf(nil, "%d² = %d", id, id*id)})
	}
	return rows
}

// serve fills what is wanted until it fails.
func serve(ctx context.Context, squares client.SharedList) error {
	placeholders := &pb.Item{Id: 1, Count: sourceRows, Size: 20, Estimated: true, Placeholder: true}
	if _, err := squares.Create(ctx, placeholders); err != nil && client.ReasonOf(err) != pb.Reason_REASON_LIST_EXISTS {
		return err
	}
	for wanted, err := range squares.Demand(ctx) {
		if err != nil {
			return err
		}
		if len(wanted) == 0 {
			continue
		}
		// Filling one page changes the demand, so the rest comes round again. The
		// page is addressed by id, which holds even if the list has been edited.
		first := wanted[0].GetFirstId()
		first -= (first - 1) % pageRows
		if _, err := squares.Apply(ctx, client.Patch(client.ID(first), nil, fetchPage(first)...)); err != nil {
			return err
		}
	}
	return nil
}

func main() {
	addr := flag.String("addr", "127.0.0.1:7450", "the server's gRPC address")
	flag.Parse()
	conn, err := grpc.NewClient(*addr, grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		log.Fatal(err)
	}
	log.Print(`serving the list "squares"; try: recyclerd view squares`)
	log.Fatal(serve(context.Background(), client.NewLists(conn, client.ListsOptions{}).Named("squares")))
}
