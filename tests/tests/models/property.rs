//! After any sequence of sets, appends and reads, an acyclic model equals a fresh one, bit for bit.

use envision_macros::envision_model;

envision_model! {
    struct Shop;
    input rate : number = #rate
    input table Items[sku] with
      Sku : text = #skus
      Price : number = #prices
    input table Orders expect [sku] with
      Sku : text = #ordered
      Qty : number = #quantities

    def process decayed(x : number) with
      keep level = 0
      level = level * 0.9 + x
      return level

    def dependency Orders.Amount = Orders.Qty * Items.Price * rate
    def dependency Orders.Net = with
      Orders.Gross = Orders.Amount + sqrt(Items.Price + 1)
      Orders.Gross = Orders.Gross * 0.95 where Orders.Qty > 5
      return Orders.Gross / 3 + Orders.Gross
    def dependency Orders.Looked = Items.Price[Orders.sku] + Orders.Qty
    def dependency Orders.Each = each Orders
      return Orders.Qty / (Items.Price + 1)
    def dependency Items.Total = sum(Orders.Net)
    def dependency Items.Mean = avg(Orders.Amount) when (Orders.Qty > 2) default -1
    def dependency Items.Spread = stdev(Orders.Qty * (Items.Price + 0.5)) + count(Orders.*)
    def dependency Items.Median = median(Orders.Each)
    def dependency Items.Level = decayed(Orders.Looked) sort Orders.Qty
    def dependency total = sum(Items.Total)
    def dependency Items.Share = Items.Total / (total + 1)
    def dependency Orders.Running = sum(Orders.Amount) by Orders.sku scan auto
}

type Getter = fn(&mut Shop) -> Result<Vec<f64>, envision_runtime::Error>;

const GETTERS: [(&str, Getter); 12] = [
    ("Amount", Shop::orders_amount),
    ("Net", Shop::orders_net),
    ("Looked", Shop::orders_looked),
    ("Each", Shop::orders_each),
    ("Total", Shop::items_total),
    ("Mean", Shop::items_mean),
    ("Spread", Shop::items_spread),
    ("Median", Shop::items_median),
    ("Level", Shop::items_level),
    ("total", |shop| Ok(vec![shop.total()?])),
    ("Share", Shop::items_share),
    ("Running", Shop::orders_running),
];

/// The inputs as the model should have them by now, and the source of the next changes.
struct Trial {
    random: fastrand::Rng,
    rate: f64,
    skus: Vec<String>,
    prices: Vec<f64>,
    ordered: Vec<String>,
    quantities: Vec<f64>,
}

impl Trial {
    fn new(seed: u64, items: usize, orders: usize) -> Self {
        let (skus, prices, ordered, quantities) = Default::default();
        let mut trial =
            Trial { random: fastrand::Rng::with_seed(seed), rate: 1.1, skus, prices, ordered, quantities };
        trial.add_items(items);
        trial.add_orders(orders);
        trial
    }

    fn number(&mut self) -> f64 {
        self.random.f64() * 10.0
    }

    fn add_items(&mut self, count: usize) {
        for _ in 0..count {
            let price = self.number();
            self.skus.push(format!("item {}", self.skus.len()));
            self.prices.push(price);
        }
    }

    fn add_orders(&mut self, count: usize) {
        for _ in 0..count {
            let quantity = self.number();
            self.ordered.push(self.skus[self.random.usize(..self.skus.len())].clone());
            self.quantities.push(quantity);
        }
    }

    fn fresh(&self) -> Shop {
        Shop::new(self.rate, &self.skus, &self.prices, &self.ordered, &self.quantities).unwrap()
    }

    fn change(&mut self, shop: &mut Shop) {
        let (items, orders, value) = (self.skus.len(), self.ordered.len(), self.number());
        let (item, order) = (self.random.usize(..items), self.random.usize(..orders));
        match self.random.u32(..20) {
            0 => {
                self.rate = value;
                shop.set_rate(value)
            }
            1 => {
                self.random.shuffle(&mut self.prices);
                shop.set_items_price(&self.prices)
            }
            2..=4 => {
                (self.prices[item], self.quantities[order]) = (value, value / 2.0);
                shop.together()
                    .set_items_price_at(&self.skus[item], value)
                    .set_orders_qty_at(order, value / 2.0)
                    .apply()
            }
            5..=6 => {
                self.add_items(value as usize / 4);
                shop.append_items(&self.skus[items..], &self.prices[items..])
            }
            7..=10 => {
                self.add_orders(value as usize);
                shop.append_orders(&self.ordered[orders..], &self.quantities[orders..])
            }
            11..=14 => {
                self.prices[item] = value;
                shop.set_items_price_at(&self.skus[item], value)
            }
            _ => {
                self.quantities[order] = value;
                shop.set_orders_qty_at(order, value)
            }
        }
        .unwrap();
    }

    /// Reads a dependency or two after every few changes, and all of them at the end.
    fn run(mut self, rounds: usize, getters: &[(&str, Getter)]) {
        let (seed, mut shop) = (self.random.get_seed(), self.fresh());
        for round in 0..=rounds {
            (0..self.random.u32(..4)).for_each(|_| self.change(&mut shop));
            let mut fresh = self.fresh();
            for (name, get) in getters.iter().filter(|_| round % rounds == 0 || self.random.u32(..4) == 0) {
                let bits = |shop| get(shop).unwrap().into_iter().map(f64::to_bits).collect::<Vec<_>>();
                assert!(
                    bits(&mut shop) == bits(&mut fresh),
                    "{name} differs in round {round} from state {seed}"
                );
            }
        }
    }
}

#[test]
fn small_models_equal_fresh_ones() {
    (0..40).for_each(|seed| Trial::new(seed, 1 + seed as usize % 6, 20).run(30, &GETTERS));
}

/// A sum over more than 65,536 lines is added up in blocks.
#[test]
fn a_model_that_grows_past_a_block_equals_a_fresh_one() {
    Trial::new(1, 50, 65_530).run(8, &GETTERS[4..7]);
}

/// The blocks double at four lines for each group.
#[test]
fn a_model_whose_blocks_change_equals_a_fresh_one() {
    let mut trial = Trial::new(2, 16_384, 70_000);
    let mut shop = trial.fresh();
    shop.items_spread().unwrap();
    trial.add_items(1);
    shop.append_items(&trial.skus[16_384..], &trial.prices[16_384..]).unwrap();
    assert!(shop.items_spread() == trial.fresh().items_spread());
}
