package com.example.shapes;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.apache.dubbo.common.stream.StreamObserver;

/** Ways to reach a class that a definition does not show. */
public class Shapes {
    public static class Item implements Serializable { int count; }
    public static class Box<T> implements Serializable { T content; Box<List<T>> deeper; }
    public static class ItemBox extends Box<Item> {}
    public static class Items extends ArrayList<Item> {}
    public static class Tree extends ArrayList<Tree> {}
    public static class Id<T> implements Serializable { long value; }
    public enum Size { S, L; public String toString() { return "size " + ordinal(); } }

    public interface Store<T> { T inherited(); }

    public interface Api extends Store<Item> {
        ItemBox subclass();
        Items collection();
        List<? extends Item> wildcard();
        <T extends Item> T bounded();
        Optional<Item> optional();
        CompletableFuture<Box<Item>> future();
        void watch(StreamObserver<Item> items);
        StreamObserver<Item> upload(StreamObserver<String> replies);
        Id<Item> phantom();
        Tree tree();
        Size size();
        static Item local() { return null; }
    }
}
