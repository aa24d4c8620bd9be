-- Loads a table, indexes it and queries it, all in memory.
pragma temp_store = memory;
create table orders (id integer primary key, price integer, a, b, c, d);
.separator " "
.import long.txt orders
create index by_word on orders (a);
select count(*), sum(other.price) from orders join orders other on other.id = orders.price + 1 where orders.id % 8 = 0;
select a, count(*) from orders group by a order by 2 desc, 1 limit 3;
